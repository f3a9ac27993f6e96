import type { Wording } from '../wording';

/** Model-translated. */
export const ko: Wording = {
  '*': {
    title: '[{appName} ]이메일 인증 코드',
    instruction: '이메일 주소를 인증하려면 코드를 요청한 화면에 아래 인증 코드를 입력해 주세요.',
    expiry: '인증 코드는 {duration} 동안 유효합니다.',
    reference: '요청 ID: {reference}',
    linkIntro: '또는 코드를 요청한 브라우저에서 계속 진행하세요.',
    linkButton: '계속하기',
    keepSecret: '인증 코드는 절대 다른 사람에게 알려 주지 마세요.',
    notYou:
      '본인이 요청하지 않았다면 이 메일은 무시하셔도 됩니다. 코드를 입력하지 않으면 아무것도 변경되지 않습니다.',
    actionTitle: '[{appName} ]승인 코드',
    actionInstruction:
      '이 코드를 입력하면 아래 작업이 승인됩니다. 모든 내용이 정확한 경우에만 입력해 주세요.',
    actionNotYou:
      '본인이 요청하지 않았다면 코드를 입력하지 마세요. 다른 사람이 회원님의 계정에 로그인했을 수 있으니 지금 바로 계정을 보호하고 고객센터에 문의해 주세요.',
    accountExistsTitle: '이미 [{appName}에 ]가입된 이메일 주소입니다',
    accountExists:
      '이 이메일 주소로 인증 코드가 요청되었으나, 이미 가입된 계정이 있습니다. 기존 계정으로 로그인해 주세요. 비밀번호를 잊으셨다면 재설정하실 수 있습니다.',
    noAccountTitle: '[{appName}에 ]가입되지 않은 이메일 주소입니다',
    noAccount:
      '이 이메일 주소로 인증 코드가 요청되었으나, 가입된 계정을 찾을 수 없습니다. 다른 이메일 주소로 가입하셨는지 확인해 주세요.',
    noticeNotYou: '본인이 요청하지 않았다면 이 메일은 무시하셔도 됩니다. 변경된 내용은 없습니다.',
    passwordChangedTitle: '[{appName} ]비밀번호가 변경되었습니다',
    passwordChanged:
      '회원님의 [{appName} ]계정 비밀번호가 변경되었습니다. 본인이 변경했다면 추가로 하실 일은 없습니다.',
    passwordChangedNotYou:
      '본인이 변경하지 않았다면 다른 사람이 회원님의 계정에 접근했을 수 있습니다. 지금 바로 비밀번호를 재설정하고 고객센터에 문의해 주세요.',
    emailChangedTitle: '[{appName} ]이메일 주소가 변경되었습니다',
    emailChanged:
      '회원님의 [{appName} ]계정은 이제 이 주소 대신 {newEmail} 주소를 사용합니다. 본인이 변경했다면 추가로 하실 일은 없습니다.',
    emailChangedNotYou:
      '본인이 변경하지 않았다면 다른 사람이 회원님의 계정에 접근했을 수 있습니다. 계정을 되찾으려면 지금 바로 고객센터에 문의해 주세요.',
    helpButton: '도움 받기',
    invitationTitle: '{invitedBy} 님이 보낸 [{appName} ]초대장',
    invitation:
      '{invitedBy} 님이 회원님을 [{appName}에 ]초대했습니다. 초대장을 열어 내용을 확인한 뒤 수락 여부를 결정해 주세요.',
    invitationButton: '초대장 보기',
    invitationUnexpected:
      '모르는 사람이 보냈다면 이 메일은 무시하셔도 됩니다. 수락하지 않으면 아무 일도 일어나지 않습니다.',
  },
  'sign-up': {
    title: '[{appName} ]회원가입 인증 코드',
    instruction: '이 이메일 주소로 회원가입을 계속하려면 아래 인증 코드를 입력해 주세요.',
  },
  'change-email': {
    title: '[{appName} ]이메일 주소 변경 인증 코드',
    instruction: '계정의 이메일을 이 주소로 변경하려면 아래 인증 코드를 입력해 주세요.',
  },
  'reset-password': {
    title: '[{appName} ]비밀번호 재설정 인증 코드',
    instruction:
      '비밀번호를 재설정하려면 아래 인증 코드를 입력해 주세요. 이 코드를 다른 사람에게 알려 주면 계정을 도용당할 수 있습니다.',
  },
  'sign-in': {
    title: '[{appName} ]로그인 인증 코드',
    instruction:
      '로그인하려면 아래 인증 코드를 입력해 주세요. 이 코드를 다른 사람에게 알려 주면 그 사람이 회원님의 계정에 로그인할 수 있습니다.',
  },
};
